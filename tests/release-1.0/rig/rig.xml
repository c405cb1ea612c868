<Rig version="1" name="frozen" k="2">
  <Input name="V" role="voltage" unit="V"/>
  <Input name="I" role="current" unit="mA"/>
  <Input name="T" role="temperature" unit="degC"/>
  <Quantity name="a" value="1" unit="V" expanded="0.6" k="2" label="lab/reference"/>
  <Observations><Series name="b" unit="V">1 2 3</Series></Observations>
  <Measurand name="voltage" expression="V" unit="V" lower="3.9" upper="4.1"/>
  <Measurand name="current" expression="I" unit="mA"/>
  <Measurand name="temperature" expression="mean(T, 2)" unit="degC"/>
  <Measurand name="sum" expression="a + b" unit="V"/>
</Rig>
