<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="chains"/>
  <Plugin name="chain"/>
  <Channel name="serial" role="serial" unit="V">
    <Input name="x" role="signal" unit="V"/>
    <Source form="serial" gains="2 0.25" errors="1% 1%"/>
  </Channel>
  <Channel name="parallel" role="parallel" unit="V">
    <Input name="x" role="signal" unit="V"/>
    <Source form="parallel" gains="3 3" errors="1% 1%"/>
  </Channel>
  <Channel name="negative" role="negative" unit="V">
    <Input name="x" role="signal" unit="V"/>
    <Source form="negative-feedback" gains="2 0.25" errors="1% 1%"/>
  </Channel>
  <Channel name="positive" role="positive" unit="V">
    <Input name="x" role="signal" unit="V"/>
    <Source form="positive-feedback" gains="2 0.25" errors="1% 1%"/>
  </Channel>
  <Channel name="balanced" role="balanced" unit="V">
    <Input name="x" role="signal" unit="V"/>
    <Source form="negative-feedback" gains="100 0.1" errors="1% 0.1%"/>
  </Channel>
</TEDS>
