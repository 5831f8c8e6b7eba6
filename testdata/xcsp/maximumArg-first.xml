<instance format="XCSP3" type="CSP">
  <!-- solutions: 38 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <maximumArg rank="first">
      <list> add(x[0],1) mul(x[1],2) add(x[2],2) </list>
      <condition> (ne,1) </condition>
    </maximumArg>
  </constraints>
</instance>
