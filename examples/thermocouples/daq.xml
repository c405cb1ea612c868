<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="daq" serial="SIM-0051"/>
  <Plugin name="sim"/>
  <Channel name="a" role="inlet.emf" unit="mV">
    <Source value="3.096"/>
    <Accuracy><Total limit="4 uV"/></Accuracy>
  </Channel>
  <Channel name="b" role="outlet.emf" unit="mV">
    <Source value="2.267"/>
    <Accuracy><Total limit="4 uV"/></Accuracy>
  </Channel>
  <Channel name="c" role="block.resistance" unit="ohm">
    <Source value="109.735"/>
    <Accuracy><Total limit="0.015 ohm"/></Accuracy>
  </Channel>
  <Channel name="d" role="room.resistance" unit="kohm">
    <Source value="11.2"/>
    <Accuracy><Total limit="0.01%"/></Accuracy>
  </Channel>
</TEDS>
