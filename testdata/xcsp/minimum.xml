<instance format="XCSP3" type="CSP">
  <!-- solutions: 27 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="y"> 1..4 </var>
  </variables>
  <constraints>
    <minimum>
      <list> x[] </list>
      <condition> (eq,y) </condition>
    </minimum>
  </constraints>
</instance>
