<instance format="XCSP3" type="CSP">
  <!-- solutions: 8 -->
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
    <var id="n"> 1 3 </var>
  </variables>
  <constraints>
    <circuit>
      <list> x[] </list>
      <size> n </size>
    </circuit>
  </constraints>
</instance>
