<instance format="XCSP3" type="CSP">
  <!-- solutions: 35 -->
  <variables>
    <array id="x" size="[2][2]"> 0..2 </array>
  </variables>
  <constraints>
    <allDifferent>
      <matrix> (x[0][0],x[0][1])(x[1][0],x[1][1]) </matrix>
      <except> 1 </except>
    </allDifferent>
  </constraints>
</instance>
