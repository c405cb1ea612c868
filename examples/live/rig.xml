<?xml version="1.0" encoding="UTF-8"?>
<!-- For `ncap serve`: Hall's resistor, heated in cycles. All devices are simulated. -->
<Rig version="1" name="heater" description="Power in a resistor that warms and cools">
  <Input name="V" role="load.voltage" unit="V"/>
  <Input name="T" role="load.temperature" unit="degC"/>
  <Input name="room" role="room.temperature" unit="degC"/>
  <Quantity name="R0" value="100" unit="ohm" expanded="20 ppm" k="2"/>
  <Quantity name="alpha" value="3.93e-3" unit="1/K"/>
  <Measurand name="P" unit="mW" expression="V^2 / (R0 * (1 + alpha * (T - 20[degC])))" lower="240" upper="247"/>
  <Measurand name="rise" unit="K" expression="T - first(T)"/>
  <Measurand name="T_room" unit="degC" expression="mean(room, 10)" lower="20" upper="26"/>
</Rig>
