<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="source"/>
  <Plugin name="sim"/>
  <Channel name="x" role="signal" unit="V">
    <Source value="1"/>
    <Accuracy>
      <Total limit="0" description="The paper takes the input as exact."/>
    </Accuracy>
  </Channel>
</TEDS>
