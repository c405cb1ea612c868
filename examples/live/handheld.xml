<?xml version="1.0" encoding="UTF-8"?>
<!-- Its priority is lower, so it serves only while the bench meter is away or has failed. -->
<TEDS version="1">
  <Meta name="handheld" model="50,000-count multimeter" serial="SIM-0003"/>
  <Plugin name="sim"/>
  <Channel name="dcv" role="load.voltage" unit="mV" low="-6000" high="6000">
    <Source value="5001" noise="0.5"/>
    <Accuracy><Total limit="±(0.15% of reading + 2 mV)"/></Accuracy>
  </Channel>
</TEDS>
