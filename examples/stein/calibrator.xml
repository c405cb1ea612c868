<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="calibrator" serial="SIM-0021"/>
  <Plugin name="sim"/>
  <Channel name="a" role="calibrator.acceleration" unit="m/s^2">
    <Source value="10"/>
    <Accuracy>
      <Total standard="3%"/>
    </Accuracy>
  </Channel>
</TEDS>
