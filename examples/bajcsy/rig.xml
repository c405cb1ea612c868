<?xml version="1.0" encoding="UTF-8"?>
<!-- J. and P. Bajcsy, "Resulting errors of measurement chains". -->
<Rig version="1" name="bajcsy" description="Serial, parallel and feedback chains">
  <Input name="y1" role="serial" unit="V"/>
  <Input name="y2" role="parallel" unit="V"/>
  <Input name="y3" role="negative" unit="V"/>
  <Input name="y4" role="positive" unit="V"/>
  <Input name="y5" role="balanced" unit="V"/>
  <Correlation between="balanced:k1" and="balanced:k2" r="1"/>
  <Measurand name="serial" unit="V" expression="y1" description="equation 4a: 1.41 %"/>
  <Measurand name="parallel" unit="V" expression="y2" description="equation 4b: 0.7 %"/>
  <Measurand name="negative" unit="V" expression="y3"/>
  <Measurand name="positive" unit="V" expression="y4"/>
  <Measurand name="balanced" unit="V" expression="y5" description="equation 3: no first-order error"/>
</Rig>
