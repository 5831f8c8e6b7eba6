<instance format="XCSP3" type="CSP">
  <!-- solutions: 30 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 3 2 2 1 </sizes>
      <condition> (le,4) </condition>
    </binPacking>
  </constraints>
</instance>
