<instance format="XCSP3" type="CSP">
  <!-- solutions: 21 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <allDifferent>
      <list> x[] </list>
      <except> 0 </except>
    </allDifferent>
  </constraints>
</instance>
