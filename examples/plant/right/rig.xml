<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="right" description="The motor's current, from a shunt">
  <Input name="V" role="shunt.voltage" unit="V"/>
  <Quantity name="shunt" value="0.1" unit="ohm" expanded="100 ppm" k="2"/>
  <Measurand name="I" unit="A" expression="V / shunt"/>
</Rig>
