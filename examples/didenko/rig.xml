<?xml version="1.0" encoding="UTF-8"?>
<!-- V. Didenko, "Improved evaluation of uncertainty for indirect measurement", section 3.
     Both differences are measured in the worse way. `ncap advise` finds the better. -->
<Rig version="1" name="didenko" description="Differences of two voltages on data acquisition boards">
  <Input name="X1" role="low.voltage" unit="V"/>
  <Input name="X2" role="high.voltage" unit="V"/>
  <Input name="X3" role="other.voltage" unit="V"/>
  <Measurand name="two_ranges" unit="mV" expression="X2 - X1"/>
  <Measurand name="two_converters" unit="mV" expression="X3 - X2"/>
</Rig>
