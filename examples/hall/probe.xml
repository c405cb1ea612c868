<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="probe" model="Pt100, IEC 60751 class A" serial="SIM-0002"/>
  <Plugin name="sim"/>
  <Channel name="t" role="load.temperature" unit="degC" low="-30" high="300">
    <Source value="25"/>
    <Accuracy>
      <Total limit="0.15 K + 0.2% of reading"/>
    </Accuracy>
  </Channel>
</TEDS>
