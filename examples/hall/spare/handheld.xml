<?xml version="1.0" encoding="UTF-8"?>
<!-- Put this in the place of dmm.xml. It reads in mV, and rig.xml need not know. -->
<TEDS version="1">
  <Meta name="handheld" model="6000-count multimeter" serial="SIM-0003"/>
  <Plugin name="sim"/>
  <Channel name="dcv" role="load.voltage" unit="mV" low="-6000" high="6000">
    <Source value="5000"/>
    <Accuracy>
      <Total limit="±(0.5% of reading + 2 digits)"/>
      <Resolution step="1"/>
    </Accuracy>
  </Channel>
</TEDS>
