<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="voltmeter" serial="SIM-0031"/>
  <Plugin name="sim"/>
  <Channel name="v" role="dut.voltage" unit="V" low="0" high="10">
    <Source value="4.38562"/>
    <Accuracy>
      <Total expanded="0.01% of reading + 0.001% FS" probability="99%"/>
    </Accuracy>
  </Channel>
</TEDS>
