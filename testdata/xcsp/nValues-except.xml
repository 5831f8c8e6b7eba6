<instance format="XCSP3" type="CSP">
  <!-- solutions: 30 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <nValues>
      <list> x[] </list>
      <except> 0 </except>
      <condition> (eq,1) </condition>
    </nValues>
  </constraints>
</instance>
