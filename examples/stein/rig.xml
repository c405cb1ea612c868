<?xml version="1.0" encoding="UTF-8"?>
<!-- G. J. Stein, "On calibration uncertainty estimation in ratio-metric measurements", section 3.
     The calibrator cancels in the ratio. For r = 0, 0.5, 0.8 and 1, u is 5.66, 4, 2.5 and 0 %. -->
<Rig version="1" name="stein" description="Two accelerometer chains on one calibrator">
  <Input name="x" role="seat.acceleration" unit="m/s^2"/>
  <Input name="y" role="floor.acceleration" unit="m/s^2"/>
  <Correlation between="seat.acceleration:gain" and="floor.acceleration:gain" r="0.8"/>
  <Measurand name="ratio" expression="x / y"/>
</Rig>
