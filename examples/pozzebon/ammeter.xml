<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="ammeter" serial="SIM-0032"/>
  <Plugin name="sim"/>
  <Channel name="i" role="dut.current" unit="A" low="0" high="0.3">
    <Source value="0.2867"/>
    <Accuracy>
      <Total limit="0.2% of reading + 0.01% FS"/>
    </Accuracy>
  </Channel>
</TEDS>
