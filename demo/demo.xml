<?xml version="1.0" encoding="UTF-8"?>
<!--
  The demo machine. The programs put this file back as it was whenever they open "demo", so copy it
  before you change it. Delete demo.xml.state, beside it, to make the machine as good as new.
-->
<machine name="demo">
  <board slot="0" id="DMO0101"/>
  <board slot="1" id="DMO2010" readable="no"/>
  <board slot="2" id="DMO1010"/>
  <board slot="3" id="ADP0000" configured="enhanced">
    <disk id="0" blocks="82029" vendor="QUANTUM" product="P40S" revision="1.0"/>
    <disk id="1" blocks="41720" vendor="SEAGATE" product="ST225N" revision="6.4"
          bad="100 2000-2003 31337" weak="7000" primary="513 20480"/>
    <tape id="4" vendor="ARCHIVE" product="VIPER 150" revision="21"/>
  </board>
  <board slot="5" id="ADP0001" configured="enhanced">
    <disk id="0" blocks="205561" vendor="CONNER" product="CP3100" revision="2.1"/>
    <cdrom id="2" vendor="TOSHIBA" product="CD-ROM XM-3201" revision="3.2"/>
  </board>
  <board slot="7" id="DMO3010" readable="no"/>
  <board slot="8" id="DMO4010" readable="no"/>
</machine>
