<?xml version="1.0" encoding="UTF-8"?>
<!-- A probe on Modbus. To keep the budget of Hall's example, its transmitter is taken as perfect.
     For a real one, add its accuracy and <Resolution step="0.1"/>. -->
<TEDS version="1">
  <Meta name="probe" model="Pt100, IEC 60751 class A"/>
  <Plugin name="modbus" address="tcp://127.0.0.1:502" unitId="7"/>
  <Channel name="t" role="load.temperature" unit="degC" low="-30" high="300">
    <Source register="0" type="int16" scale="0.1" faultCodes="32767"/>
    <Accuracy>
      <Total limit="0.15 K + 0.2% of reading"/>
    </Accuracy>
  </Channel>
</TEDS>
