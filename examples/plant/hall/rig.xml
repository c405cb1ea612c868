<?xml version="1.0" encoding="UTF-8"?>
<!-- The calibrator of both meters counts twice in P, and cancels in R. With only value ± u from
     each host, u(P) would come out too small and u(R) too large. -->
<Rig version="1" name="hall" description="Two other hosts' results, combined">
  <Input name="U" role="motor.voltage" unit="V"/>
  <Input name="I" role="motor.current" unit="A"/>
  <Measurand name="P" unit="W" expression="U * I"/>
  <Measurand name="R" unit="ohm" expression="U / I"/>
</Rig>
