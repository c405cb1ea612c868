<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="board" description="Sensors that the Linux kernel has drivers for">
  <Input name="probe" role="water.temperature" unit="degC"/>
  <Input name="chip" role="board.temperature" unit="degC"/>
  <Input name="supply" role="supply.voltage" unit="V"/>
  <Measurand name="rise" unit="K" expression="chip - probe"/>
  <Measurand name="V" unit="V" expression="supply"/>
</Rig>
