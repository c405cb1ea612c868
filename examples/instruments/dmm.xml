<?xml version="1.0" encoding="UTF-8"?>
<!-- A bench meter on SCPI. Check the figures against your own data sheet before you use them. -->
<TEDS version="1">
  <Meta name="dmm" manufacturer="Keysight" model="34401A"/>
  <Plugin name="scpi" address="tcp://127.0.0.1:5025" setup="CONF:VOLT:DC;:VOLT:DC:NPLC 10"/>
  <Channel name="v" role="load.voltage" unit="V" low="-100" high="100">
    <Source query="READ?" rangeQuery="VOLT:DC:RANG?"/>
    <Accuracy>
      <Range upTo="0.1"><Total limit="0.0050% of reading + 0.0035% of range"/></Range>
      <Range upTo="1"><Total limit="0.0040% of reading + 0.0007% of range"/></Range>
      <Range upTo="10"><Total limit="0.0035% of reading + 0.0005% of range"/></Range>
      <Range upTo="100"><Total limit="0.0045% of reading + 0.0006% of range"/></Range>
    </Accuracy>
  </Channel>
</TEDS>
