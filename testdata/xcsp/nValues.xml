<instance format="XCSP3" type="CSP">
  <!-- solutions: 48 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
    <var id="y"> 0..2 </var>
  </variables>
  <constraints>
    <nValues>
      <list> x[] </list>
      <condition> (le,y) </condition>
    </nValues>
  </constraints>
</instance>
