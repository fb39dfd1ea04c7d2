<machine name="kept">
  <board slot="3" id="ADP0000"><disk id="0" blocks="1000"/></board>
  <adapter model="1542CF" port="0x334"/>
</machine>
