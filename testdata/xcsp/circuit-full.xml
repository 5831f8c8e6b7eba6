<instance format="XCSP3" type="CSP">
  <!-- solutions: 2 -->
  <variables>
    <var id="a"> 1 2 </var>
    <var id="b"> 0 2 </var>
    <var id="c"> 0 1 </var>
  </variables>
  <constraints>
    <circuit>
      <list> a b c </list>
      <size> 3 </size>
    </circuit>
  </constraints>
</instance>
