<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="cooler" description="Two thermocouples on one cold junction, and a thermistor">
  <Input name="inlet" role="inlet.temperature" unit="degC"/>
  <Input name="outlet" role="outlet.temperature" unit="degC"/>
  <Input name="room" role="room.temperature" unit="degC"/>
  <Measurand name="T_in" unit="degC" expression="inlet"/>
  <Measurand name="drop" unit="K" expression="inlet - outlet"/>
  <Measurand name="T_room" unit="degC" expression="room"/>
</Rig>
