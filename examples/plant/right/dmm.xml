<?xml version="1.0" encoding="UTF-8"?>
<!-- Both hosts call their meter dmm. Only the calibrator, with its global label, is one influence. -->
<TEDS version="1">
  <Meta name="dmm" model="Bench meter" serial="SIM-0102"/>
  <Plugin name="sim"/>
  <Channel name="v" role="shunt.voltage" unit="V" low="-10" high="10">
    <Source value="0.8" noise="0.00004"/>
    <Accuracy>
      <Gain label="calibrator" expanded="400 ppm" k="2"/>
      <Offset limit="50 uV"/>
    </Accuracy>
  </Channel>
</TEDS>
