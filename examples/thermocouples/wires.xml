<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Plugin name="thermocouple"/>
  <Channel name="inlet" role="inlet.temperature" unit="degC">
    <Source type="K" class="1"/>
    <Input name="emf" role="inlet.emf" unit="mV"/>
    <Input name="cj" role="block.temperature" unit="degC"/>
  </Channel>
  <Channel name="outlet" role="outlet.temperature" unit="degC">
    <Source type="K" class="1"/>
    <Input name="emf" role="outlet.emf" unit="mV"/>
    <Input name="cj" role="block.temperature" unit="degC"/>
  </Channel>
</TEDS>
