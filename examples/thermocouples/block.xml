<?xml version="1.0" encoding="UTF-8"?>
<!-- A Pt100 in the terminal block, which is the cold junction. -->
<TEDS version="1">
  <Plugin name="rtd"/>
  <Channel name="t" role="block.temperature" unit="degC">
    <Source r0="100" class="A"/>
    <Input name="resistance" role="block.resistance" unit="ohm"/>
  </Channel>
</TEDS>
