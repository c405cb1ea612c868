<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="bench">
  <Input name="force" role="load.force" unit="N"/>
  <Input name="v" role="supply.voltage" unit="V"/>
  <Quantity name="arm" value="0.25" unit="m" limit="0.1 mm"/>
  <Observations>
    <Series name="a">1.00 1.02 0.99 1.01</Series>
    <Series name="b">2.00 2.03 1.99 2.00</Series>
  </Observations>
  <Measurand name="F" unit="N" expression="force"/>
  <Measurand name="M" unit="N m" expression="force * arm * a / b"/>
  <Measurand name="U" unit="V" expression="v"/>
  <Measurand name="Mean" unit="V" expression="mean(v, 3)"/>
  <Measurand name="Tare" unit="V" expression="first(v)"/>
</Rig>
