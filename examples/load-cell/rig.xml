<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="load-cell" description="A force, from a sensor's own TEDS and its certificate">
  <Input name="force" role="load.force" unit="N"/>
  <Measurand name="F" unit="N" expression="force"/>
</Rig>
