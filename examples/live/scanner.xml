<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="scanner" model="Two Pt100 on one converter" serial="SIM-0002"/>
  <Plugin name="sim"/>
  <Accuracy name="adc">
    <Offset limit="0.15 K"/>
    <Linearity limit="0.05 K"/>
  </Accuracy>
  <Channel name="load" role="load.temperature" unit="degC" low="-30" high="300" accuracy="adc">
    <Source noise="0.01" values="
      25.00 25.00 25.01 25.02 25.03 25.05 25.07 25.10 25.13 25.16 25.20 25.24 25.29 25.33
      25.39 25.44 25.50 25.56 25.62 25.68 25.75 25.82 25.89 25.96 26.04 26.11 26.19 26.27
      26.34 26.42 26.50 26.58 26.66 26.73 26.81 26.89 26.96 27.04 27.11 27.18 27.25 27.32
      27.38 27.44 27.50 27.56 27.61 27.67 27.71 27.76 27.80 27.84 27.87 27.90 27.93 27.95
      27.97 27.98 27.99 28.00 28.00 28.00 27.99 27.98 27.97 27.95 27.93 27.90 27.87 27.84
      27.80 27.76 27.71 27.67 27.61 27.56 27.50 27.44 27.38 27.32 27.25 27.18 27.11 27.04
      26.96 26.89 26.81 26.73 26.66 26.58 26.50 26.42 26.34 26.27 26.19 26.11 26.04 25.96
      25.89 25.82 25.75 25.68 25.62 25.56 25.50 25.44 25.39 25.33 25.29 25.24 25.20 25.16
      25.13 25.10 25.07 25.05 25.03 25.02 25.01 25.00"/>
    <Calibration date="2026-03-02" due="2031-03-02" certificate="SIM-K-17"/>
  </Channel>
  <Channel name="room" role="room.temperature" unit="degC" low="-30" high="300" accuracy="adc">
    <Source value="22.4" noise="0.05"/>
    <Calibration date="2026-03-02" due="2031-03-02" certificate="SIM-K-18"/>
  </Channel>
</TEDS>
