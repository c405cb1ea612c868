<TEDS version="1">
  <Meta name="gauge" manufacturer="Leafwise" model="G1" serial="1"/>
  <Plugin name="gauge"/>
  <Channel name="v" role="voltage" unit="V" low="0" high="10"><Source value="4000"/></Channel>
</TEDS>
