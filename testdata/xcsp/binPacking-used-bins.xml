<instance format="XCSP3" type="CSP">
  <!-- solutions: 48 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="k"> 1..4 </var>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 2 2 1 </sizes>
      <condition> (ge,k) </condition>
    </binPacking>
  </constraints>
</instance>
