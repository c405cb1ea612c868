<TEDS version="1">
  <Plugin name="shunt"/>
  <Channel name="i" role="current" unit="A">
    <Input name="voltage" role="voltage" unit="V"/>
    <Source r="1 kohm"/>
  </Channel>
</TEDS>
