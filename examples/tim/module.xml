<?xml version="1.0" encoding="UTF-8"?>
<!-- Start the simulated module first: leafwise-tim -->
<TEDS version="1">
  <Plugin name="tim" address="tcp://127.0.0.1:14510"/>
  <Channel name="temperature" role="air.temperature"/>
  <Channel name="pressure" role="air.pressure"/>
</TEDS>
