<?xml version="1.0" encoding="UTF-8"?>
<!-- The IDs and the accuracies are made up. Put in those of your own sensors. -->
<TEDS version="1">
  <Plugin name="sysfs"/>
  <Channel name="probe" role="water.temperature" unit="degC">
    <Source w1="28-0000075a1b2c"/>
  </Channel>
  <Channel name="chip" role="board.temperature" unit="degC" low="-25" high="100">
    <Source hwmon="lm75" channel="temp1" step="0.5"/>
    <Accuracy><Total limit="2 K"/></Accuracy>
  </Channel>
  <Channel name="supply" role="supply.voltage" unit="V" low="0" high="4">
    <Source iio="ads1115" channel="in_voltage0"/>
    <Accuracy><Gain limit="0.15%"/><Offset limit="0.4 mV"/></Accuracy>
  </Channel>
</TEDS>
