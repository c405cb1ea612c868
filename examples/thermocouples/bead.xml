<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Plugin name="thermistor"/>
  <Channel name="t" role="room.temperature" unit="degC" low="15" high="35">
    <Source r0="10 kohm" beta="3950" r0Tolerance="1%" betaTolerance="1%"/>
    <Input name="resistance" role="room.resistance" unit="ohm"/>
  </Channel>
</TEDS>
