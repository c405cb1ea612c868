<?xml version="1.0" encoding="UTF-8"?>
<!-- After A. Pozzebon, "Evaluation of uncertainty". R is his resistance from two data sheets.
     The bath and the weighing apply his type A evaluation and capability index to our figures. -->
<Rig version="1" name="pozzebon" description="Type B from data sheets, and type A from readings">
  <Input name="V" role="dut.voltage" unit="V"/>
  <Input name="I" role="dut.current" unit="A"/>
  <Input name="T" role="bath.temperature" unit="degC"/>
  <Input name="m" role="pan.mass" unit="g"/>
  <Measurand name="R" unit="ohm" expression="V / I" lower="14.25" upper="15.75"/>
  <Measurand name="bath" unit="degC" expression="mean(T, 5)"/>
  <!-- The first reading is the empty vessel. -->
  <Measurand name="net" unit="g" expression="m - first(m)" lower="99.9" upper="100.1"/>
</Rig>
