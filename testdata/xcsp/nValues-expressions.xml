<instance format="XCSP3" type="CSP">
  <!-- solutions: 38 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <nValues>
      <list> add(x[0],1) div(x[1],2) sub(x[2],1) </list>
      <condition> (in,{1,3}) </condition>
    </nValues>
  </constraints>
</instance>
