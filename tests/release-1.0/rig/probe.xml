<TEDS version="1">
  <Plugin name="sim"/>
  <Accuracy name="adc"><Range upTo="10"><Offset standard="0.0004"/></Range></Accuracy>
  <Channel name="t" role="temperature" unit="degC" accuracy="adc">
    <Source unit="V" value="0.2"/>
    <Conversion expression="0[degC] + raw * 100[K/V]"/>
    <Calibration date="2026-01-05" certificate="K-1">
      <Point indicated="0" reference="0.1" standard="0.03"/>
      <Point indicated="40" reference="40.1" standard="0.03"/>
    </Calibration>
  </Channel>
</TEDS>
