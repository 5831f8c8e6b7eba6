<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <count>
      <list> add(x[0],x[1]) dist(x[1],x[2]) add(x[2],1) </list>
      <values> 2 </values>
      <condition> (ge,2) </condition>
    </count>
  </constraints>
</instance>
