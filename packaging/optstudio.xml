<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-optstudio-session">
    <comment>OptStudio session</comment>
    <sub-class-of type="application/json"/>
    <icon name="optstudio"/>
    <glob pattern="*.optstudio"/>
  </mime-type>
  <mime-type type="text/x-optstudio-problem">
    <comment>OptStudio problem</comment>
    <sub-class-of type="text/plain"/>
    <icon name="optstudio"/>
    <glob pattern="*.opt"/>
  </mime-type>
  <mime-type type="text/x-mps">
    <comment>MPS model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.mps"/>
    <glob pattern="*.qps"/>
  </mime-type>
  <mime-type type="text/x-cplex-lp">
    <comment>CPLEX LP model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.lp"/>
  </mime-type>
</mime-info>
