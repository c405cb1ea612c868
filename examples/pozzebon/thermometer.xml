<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="thermometer" serial="SIM-0034"/>
  <Plugin name="sim"/>
  <Channel name="t" role="bath.temperature" unit="degC">
    <Source values="23.04 22.99 23.06 23.01 23.03"/>
    <Calibration date="2026-03-02" certificate="SIM-K-17">
      <Point indicated="0" reference="0.02" expanded="0.02" k="2"/>
      <Point indicated="50" reference="50.02" expanded="0.02" k="2"/>
    </Calibration>
  </Channel>
</TEDS>
