<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Plugin name="remote" broker="mqtt://127.0.0.1:18830" ncap="right"/>
  <Channel name="current" role="motor.current" unit="A">
    <Source result="I"/>
  </Channel>
</TEDS>
