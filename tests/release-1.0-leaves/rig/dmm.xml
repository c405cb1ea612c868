<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="dmm" serial="SIM-0042"/>
  <Plugin name="sim"/>
  <Accuracy name="adc">
    <Range upTo="10">
      <Offset standard="1 mV"/>
      <Total limit="0.1% of reading"/>
    </Range>
  </Accuracy>
  <Channel name="v" role="supply.voltage" unit="V" accuracy="adc">
    <Source values="5 5.003 4.998"/>
    <Calibration date="2026-09-14" certificate="SIM-V-7" method="fit">
      <Point indicated="0" reference="0.001"/>
      <Point indicated="3" reference="3.004"/>
      <Point indicated="6" reference="6.003"/>
      <Point indicated="9" reference="9.008"/>
    </Calibration>
  </Channel>
</TEDS>
