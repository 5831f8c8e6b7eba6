<instance format="XCSP3" type="CSP">
  <!-- solutions: 5 -->
  <variables>
    <array id="f" size="[4]"> 0..2 </array>
    <var id="c"> 0..9 </var>
  </variables>
  <constraints>
    <flow>
      <list> f[] </list>
      <balance> 2 0 -2 </balance>
      <arcs> (1,2)(2,3)(1,3)(3,1) </arcs>
      <weights> 1 1 3 1 </weights>
      <condition> (eq,c) </condition>
    </flow>
  </constraints>
</instance>
