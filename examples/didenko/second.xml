<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="second" manufacturer="National Instruments" model="PCI-6250" serial="SIM-0012"/>
  <Plugin name="sim"/>
  <!-- One converter behind a multiplexer: its channels share its offset and gain. -->
  <Accuracy name="adc">
    <Range upTo="5">
      <Offset limit="0.1 mV"/>
      <Gain limit="70 ppm"/>
      <Linearity limit="0.3 mV"/>
    </Range>
    <Range upTo="10">
      <Offset limit="0.2 mV"/>
      <Gain limit="60 ppm"/>
      <Linearity limit="0.6 mV"/>
    </Range>
  </Accuracy>
  <Channel name="ai0" role="other.voltage" unit="V" accuracy="adc">
    <Source value="10"/>
  </Channel>
</TEDS>
