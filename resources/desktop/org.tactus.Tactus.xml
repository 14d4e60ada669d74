<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tactus">
    <comment>Tactus recording</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="org.tactus.Tactus"/>
    <glob pattern="*.tactus"/>
  </mime-type>
</mime-info>
