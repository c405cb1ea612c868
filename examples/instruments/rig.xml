<?xml version="1.0" encoding="UTF-8"?>
<!-- B. D. Hall, "Propagating uncertainty in instrumentation systems", section 3.
     This file names roles only. The devices beside it offer them. -->
<Rig version="1" name="power" description="Power in a resistor that depends on temperature">
  <Input name="V" role="load.voltage" unit="V"/>
  <Input name="T" role="load.temperature" unit="degC"/>
  <Quantity name="R0" value="100" unit="ohm" expanded="20 ppm" k="2"/>
  <Quantity name="alpha" value="3.93e-3" unit="1/K"/>
  <Measurand name="P" unit="mW" expression="V^2 / (R0 * (1 + alpha * (T - 20[degC])))" upper="250"/>
</Rig>
