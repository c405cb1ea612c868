<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="amplifier" serial="SIM-0041"/>
  <Plugin name="sim"/>
  <Channel name="bridge" role="load.force" unit="N">
    <Source value="1.2" unit="mV/V"/>
    <!-- The cell's chip gives the sensitivity and the limits, and the certificate the correction. -->
    <Import file="cell.hex"/>
    <Import file="certificate.dcc"/>
    <Accuracy on="raw">
      <Total limit="0.02% of reading + 0.1 uV/V"/>
    </Accuracy>
  </Channel>
</TEDS>
