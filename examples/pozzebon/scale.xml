<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="scale" serial="SIM-0033"/>
  <Plugin name="sim"/>
  <Channel name="m" role="pan.mass" unit="g" low="0" high="600">
    <Source values="52.31 91.40 140.07 152.36 152.33"/>
    <Accuracy>
      <Offset limit="0.05"/>
      <Gain limit="100 ppm"/>
      <Linearity limit="0.01"/>
      <Resolution step="0.01"/>
      <Noise standard="0.02"/>
    </Accuracy>
  </Channel>
</TEDS>
