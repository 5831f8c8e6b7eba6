<instance format="XCSP3" type="CSP">
  <!-- solutions: 6 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 3 2 2 1 </sizes>
      <condition> (eq,4) </condition>
    </binPacking>
  </constraints>
</instance>
