<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Plugin name="remote" broker="mqtt://127.0.0.1:18830" ncap="left"/>
  <Channel name="voltage" role="motor.voltage" unit="V">
    <Source result="U"/>
  </Channel>
</TEDS>
