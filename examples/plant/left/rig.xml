<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="left" description="The voltage across a motor">
  <Input name="V" role="motor.voltage" unit="V"/>
  <Measurand name="U" unit="V" expression="V"/>
</Rig>
