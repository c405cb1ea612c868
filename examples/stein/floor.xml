<?xml version="1.0" encoding="UTF-8"?>
<!-- A chain without a plugin: it sees what the calibrator does, through its own gain error. -->
<TEDS version="1">
  <Meta name="floor" serial="SIM-0023"/>
  <Channel name="a" role="floor.acceleration" unit="m/s^2">
    <Input name="shaker" role="calibrator.acceleration" unit="m/s^2"/>
    <Conversion expression="shaker"/>
    <Accuracy>
      <Gain standard="4%"/>
    </Accuracy>
  </Channel>
</TEDS>
