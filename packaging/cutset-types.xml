<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-cutset-tree">
    <comment>Cutset fault tree</comment>
    <sub-class-of type="application/json"/>
    <icon name="cutset"/>
    <glob pattern="*.ftree"/>
  </mime-type>
  <mime-type type="application/x-cutset-events">
    <comment>Cutset event database</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.pedb"/>
  </mime-type>
  <mime-type type="application/x-openfta-tree">
    <comment>OpenFTA fault tree</comment>
    <sub-class-of type="text/plain"/>
    <icon name="cutset"/>
    <glob pattern="*.fta"/>
  </mime-type>
</mime-info>
