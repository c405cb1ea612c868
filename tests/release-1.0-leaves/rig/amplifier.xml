<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="amplifier" manufacturer="Simulated" model="A1" serial="SIM-0041"/>
  <Plugin name="sim"/>
  <!-- In lbf, the certificate's points are no round numbers. -->
  <Channel name="bridge" role="load.force" unit="lbf">
    <Source value="1.2" unit="mV/V"/>
    <Import file="cell.hex"/>
    <Import file="certificate.dcc"/>
    <Accuracy on="raw">
      <Gain standard="0.01%" label="lab/excitation"/>
      <Total limit="0.02% of reading + 0.1 uV/V"/>
    </Accuracy>
  </Channel>
</TEDS>
