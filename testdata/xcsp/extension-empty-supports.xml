<instance format="XCSP3" type="CSP">
  <!-- solutions: 0 -->
  <variables>
    <array id="x" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <extension>
      <list> x[] </list>
      <supports> </supports>
    </extension>
  </constraints>
</instance>
