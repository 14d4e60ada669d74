<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.tactus.Tactus</id>
  <name>Tactus</name>
  <summary>Watch, record and review an ECG</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-only</project_license>
  <description>
    <p>
      Tactus reads an ECG over a serial port, Bluetooth or BLE, puts several devices on one clock, marks each beat's
      waves, names the rhythm, raises alarms and records. It also opens records in the usual ECG formats, to look through,
      correct and print.
    </p>
    <p>It is for researchers, engineers, teachers and makers. It is not a certified medical device.</p>
  </description>
  <launchable type="desktop-id">org.tactus.Tactus.desktop</launchable>
  <provides>
    <binary>tactus</binary>
    <binary>tactus-cli</binary>
    <mediatype>application/x-tactus</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
