<?xml version="1.0" encoding="UTF-8"?>
<!-- Move this file out of the folder, and the handheld takes over. -->
<TEDS version="1">
  <Meta name="dmm" manufacturer="Keysight" model="34401A" serial="SIM-0001"/>
  <Plugin name="sim"/>
  <Channel name="v" role="load.voltage" unit="V" low="-10" high="10" priority="1">
    <Source value="5" noise="0.0002"/>
    <Calibration date="2026-09-14" due="2031-09-14" certificate="SIM-V-204"/>
    <Accuracy>
      <Range upTo="1"><Total limit="0.0040% of reading + 0.0007% of range"/></Range>
      <Range upTo="10"><Total limit="0.0035% of reading + 0.0005% of range"/></Range>
    </Accuracy>
  </Channel>
</TEDS>
