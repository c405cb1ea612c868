<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="air" description="The density of dry air, from a module with its own TEDS">
  <Input name="T" role="air.temperature" unit="degC"/>
  <Input name="p" role="air.pressure" unit="hPa"/>
  <Measurand name="rho" unit="kg/m^3" expression="p / (287.05[J/(kg K)] * kelvin(T))"/>
</Rig>
