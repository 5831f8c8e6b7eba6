<instance format="XCSP3" type="CSP">
  <!-- solutions: 49 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <allDifferent>
      <list> add(x[0],1) add(x[1],x[2]) add(x[2],2) </list>
      <except> 2 3 </except>
    </allDifferent>
  </constraints>
</instance>
